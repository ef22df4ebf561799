id: blocks_throttle2
label: Throttle
flags: [throttle, python]

parameters:
-   id: type
    label: Type
    dtype: enum
    options: [complex, float, int, short, byte]
    option_attributes:
        bytes: [8, 4, 4, 2, 1]
    hide: part
-   id: samples_per_second
    label: Sample Rate
    dtype: real
-   id: vlen
    label: Vector Length
    dtype: int
    default: '1'
    hide: part

inputs:
-   {domain: stream, dtype: '${ type }', vlen: '${ vlen }'}

outputs:
-   {domain: stream, dtype: '${ type }', vlen: '${ vlen }', optional: true}

templates:
    imports: from gnuradio import blocks
    make: blocks.throttle(${type.bytes} * ${vlen}, ${samples_per_second})
    callbacks:
    - set_sample_rate(${samples_per_second})

file_format: 1
