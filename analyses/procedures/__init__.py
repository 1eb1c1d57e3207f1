"""Every kind of analysis, one family a folder. Each turns frozen inputs into a result, with no database."""
