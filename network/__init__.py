"""Wire messages, ZeroMQ links, keys, topologies and impaired links."""
