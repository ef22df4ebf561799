id: gcd_polar_encoder
label: GCD Polar Encoder
category: '[GCD]/Streams'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: 'code'
-   id: packed
    label: Input
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Bits', 'Packed bytes']
-   id: packed_output
    label: Output
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Bits', 'Packed bytes']
-   id: sync_tag
    label: Sync Tag
    dtype: string
    default: ''
    hide: part
-   id: frames_per_tag
    label: Frames per Tag
    dtype: int
    default: '0'
    hide: part
-   id: length_tag
    label: Length Tag
    dtype: string
    default: ''
    hide: part
-   id: any_length
    label: Any Length
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
# Unlike an assertion, this shows why GRC marks the block. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: >-
        ${ __import__('gnuradio.gcd.companion').gcd.companion.check_code(globals(), polar=True)
        }

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

templates:
    imports: from gnuradio import gcd
    make: >-
        gcd.polar_encoder(${code}, packed=${packed}, packed_output=${packed_output},
        sync_tag=${sync_tag}, frames_per_tag=${frames_per_tag},
        length_tag=${length_tag}, any_length=${any_length})

documentation: |-
    Encodes a stream with a polar or 5G NR code: code.k bits in, code.n bits out. Tags move
    to the start of their frame.

    Code: the ID of a variable from GCD > Codes. Give encoder and decoder the same one.

    Input, Output: one bit per byte, or eight with the first as the most significant.

    Sync Tag: if set, a tag with this key marks the first item of a frame. Items before the
    first such tag are dropped, and so is a frame that one cuts short.

    Frames per Tag: encode only so many after each sync tag, and skip the gap; 0 is all.

    Length Tag: such as packet_len. Follows the packets of a tagged stream, and gives each
    its new length.

    Any Length: pads each packet, or else the stream's end, so that the decoder can take
    the padding off again. Set it at both ends.

file_format: 1
