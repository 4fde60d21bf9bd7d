"""All that knows GNU Radio or Qt: the block, its tags and its messages."""
