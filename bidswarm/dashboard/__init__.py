"""The dashboard: one page that asks for documents, from a server or from inside its own file."""
