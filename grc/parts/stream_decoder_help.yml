code.n values in, code.k bits out. A positive soft value means bit 1, unless Positive
Means says 0. NaN is an erasure.

Code: the ID of a variable from GCD > Codes, or a spec such as golay:24,12.

Tag Frames: puts ok (any CRC passed and the limits below held), exact, corrected,
evidence, metric and queries on each frame's first item; with Soft Output also
confidence and soft_bits. Turn it off for speed. Incoming tags move to the start of
their frame either way.

@include framing_help

If Not OK: Auto drops a packet that has a Length Tag, and passes a plain stream's frame
on, so that the stream keeps its place. The log says how many there were.

Only These Tags: such as ['ok'], which costs a fifth of them all.

@help
More Options: any decoder option as text, such as
precision=float32,leaf_list_sizes=4/8/1.

List Size and Max Queries can change while the flowgraph runs.
