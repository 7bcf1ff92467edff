import pytest


@pytest.fixture
def patched(tmp_path_factory):
    """The environment in which every Python process first runs this source."""

    def environment(source):
        folder = tmp_path_factory.mktemp("site")
        (folder / "sitecustomize.py").write_text(source)
        return {"PYTHONPATH": str(folder)}

    return environment
