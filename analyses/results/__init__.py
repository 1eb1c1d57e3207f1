"""What every analysis shares: its frozen inputs, its stored result, and the tables and charts in that."""
