"""What closed loops cover: welding, offsets and crossings."""
