"""Getting recordings: downloads, mirrors and checksums."""
