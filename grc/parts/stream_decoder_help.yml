code.n values in, code.k bits out. A positive soft value means bit 1, unless Positive
Means says 0. NaN is an erasure.

Code: the ID of a variable from GCD > Codes, or a spec such as golay:24,12.

Tag Frames: Yes puts ok (any CRC passed and the limits below held), exact, corrected,
evidence, metric and queries on each frame's first item, which can take far longer than
decoding. Auto puts just ok, and only where it is false. Both add what an option asks for,
such as Soft Output's confidence and soft_bits. Incoming tags always move to the start of
their frame.

status: sends the counts frames, failed_frames and corrected, and with a Length Tag
packets and failed_packets, four times a second and when the input ends.

@include framing_help

If Not OK: Auto drops a packet that has a Length Tag, and passes a plain stream's frame
on, so that the stream keeps its place. The log says how many there were.

Only These Tags: each frame gets just these, such as ['ok'].

@help
More Options: any decoder option as text, such as
precision=float32,leaf_list_sizes=4/8/1.

The decoder's options can change while the flowgraph runs.
