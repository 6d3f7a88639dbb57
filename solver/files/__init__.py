"""Results as files and as JSON. docs/formats.md is the contract: keys may be added, never changed."""
