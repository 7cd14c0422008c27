"""The worked examples of the manual. Each is a script, which its page shows in full."""
