Sync Tag: if set, a tag with this key marks the first item of a frame. Items before the
first such tag are dropped, and so is a frame that one cuts short.

Frames per Tag: take only so many after each sync tag, and skip the gap that follows.

Length Tag: such as packet_len. Follows the packets of a tagged stream, and gives each
its new length.

Any Length: pads each packet, or else the stream's end, so that the decoder can take
the padding off again. Set it at both ends.
