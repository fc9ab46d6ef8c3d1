"""The stress core: plain numpy on SI arrays of any broadcastable shape."""
