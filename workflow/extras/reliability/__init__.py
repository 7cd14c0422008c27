"""Is `method="auto"` right, how far does it reach, and what does it cost?"""
