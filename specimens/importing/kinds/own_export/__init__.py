"""The file that Striation itself exports a series as."""
