Sync Word: bits such as 0x1ACFFC1D or 01101000 that the encoder sends first, and again
after every Frames per Word codewords. Give GCD Frame Sync the same two settings.
