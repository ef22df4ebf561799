id: gcd_crc_deframer
label: GCD CRC Deframer
category: '[GCD]/Receivers'
flags: [python]

parameters:
-   id: preset
    label: Preset
    dtype: enum
    default: 'cc11xx'
    options: ['cc11xx', 'si446x', 'none']
    option_labels: ['TI CC11xx', 'Silicon Labs Si446x', 'None']
-   id: sync_word
    label: Sync Word
    dtype: string
    default: ''
-   id: length
    label: Fixed Length
    dtype: int
    default: '0'
-   id: length_field
    label: Length Field
    dtype: raw
    default: '(0, 8)'
    hide: ${ 'all' if length else 'part' }
-   id: length_adjust
    label: Length Adjust
    dtype: int
    default: '0'
    hide: ${ 'all' if length else 'part' }
-   id: length_max
    label: Max Length
    dtype: int
    default: '256'
    hide: ${ 'all' if length else 'part' }
-   id: whitening
    label: Whitening
    dtype: string
    default: ''
    hide: part
-   id: crc
    label: CRC
    dtype: string
    default: ''
    hide: part
-   id: crc_covers_length
    label: CRC Covers Length
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'all' if length else 'part' }
-   id: crc_swapped
    label: CRC Bytes Swapped
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: lsb_first
    label: Lowest Bit First
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: sync_errors
    label: Sync Errors
    dtype: raw
    default: 'None'
    hide: part
-   id: either_sign
    label: Either Sign
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: sender
    label: Sender
    dtype: raw
    default: '(0, 0)'
    hide: part
-   id: repair
    label: Repair
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: min_evidence
    label: Min Evidence
    dtype: raw
    default: 'None'
    hide: part
-   id: new_sender_margin
    label: New Sender Margin
    dtype: raw
    default: 'None'
    hide: part
# Unlike an assertion, this shows why GRC marks the block. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_receiver('crc_deframer', globals()) }

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: message
    id: out
    optional: true

templates:
    imports: from gnuradio import gcd
    make: >-
        gcd.crc_deframer('${preset}', sync_word=${sync_word}, length=${length},
        length_field=${length_field}, length_adjust=${length_adjust},
        length_max=${length_max}, whitening=${whitening}, crc=${crc},
        crc_covers_length=${crc_covers_length}, crc_swapped=${crc_swapped},
        lsb_first=${lsb_first}, sync_errors=${sync_errors}, either_sign=${either_sign},
        sender=${sender}, repair=${repair}, min_evidence=${min_evidence},
        new_sender_margin=${new_sender_margin})

documentation: |-
    Finds packets in soft bits of any scale, and repairs them by their CRC. Each leaves as a
    PDU without its sync word, whitening and CRC; a length field stays. The metadata holds
    corrected, evidence, inverted and offset.

    Preset: fills in whichever of Sync Word, Whitening and CRC is empty. Both have
    crc-16/cms; CC11xx has 0xD391, and Si446x 0x2DD4.

    Sync Word: 8 to 64 bits in the order of sending, such as 0x2DD4. Sync Errors of them may
    be wrong; None is one in eight.

    Fixed Length: bytes between the sync word and the CRC, or 0 if the packet has a length
    field.

    Length Field: its first bit after the sync word, and its number of bits. Its value plus
    Length Adjust is the number of bytes between it and the CRC.

    Whitening: pn9, cc11xx, si446x, ccsds, none, or the sequence in hexadecimal.

    CRC: a name from "gr_gcd info" or a polynomial, with any options, such as
    crc16,init=0x1D0F.

    Sender: the first bit and the number of bits that tell senders apart. With none, all
    count as one.

    Repair: No takes only frames that pass their CRC as received.

    Min Evidence: in bits; each one more about halves the false frames. None is half
    the CRC's length.

    New Sender Margin: what a repair needs beyond that if its sender has not been heard
    before. None is 1.

file_format: 1
