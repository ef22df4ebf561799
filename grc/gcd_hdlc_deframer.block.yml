id: gcd_hdlc_deframer
label: GCD HDLC Deframer
category: '[GCD]/Receivers'
flags: [python]

parameters:
-   id: length_min
    label: Min Length
    dtype: int
    default: '15'
-   id: length_max
    label: Max Length
    dtype: int
    default: '1024'
-   id: nrzi
    label: NRZI
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: g3ruh
    label: G3RUH Scrambler
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: sender
    label: Sender
    dtype: enum
    default: 'ax25'
    options: ['ax25', 'ais', 'none']
    option_labels: ['AX.25 source', 'AIS MMSI', 'None']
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
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_receiver('hdlc_deframer', globals()) }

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
        gcd.hdlc_deframer(${length_min}, ${length_max}, nrzi=${nrzi}, g3ruh=${g3ruh},
        sender='${sender}', repair=${repair}, min_evidence=${min_evidence},
        new_sender_margin=${new_sender_margin})

documentation: |-
    Takes the place of a slicer, an NRZI decoder, a descrambler and GNU Radio's HDLC
    Deframer, and repairs frames by their FCS. The input is the channel's soft bits, at any
    scale. The PDUs are the same as GNU Radio's, with corrected, evidence and offset in the
    metadata.

    Min Length, Max Length: in bytes without the FCS. AIS has 9 to 126.

    NRZI: on for AX.25 and AIS. G3RUH Scrambler: on for AX.25 at 9600 baud.

    Sender: the field that tells senders apart.

    Repair: No takes only frames that pass their CRC as received.

    Min Evidence: in bits; each one more about halves the false frames. None is 6.

    New Sender Margin: what a repair needs beyond that if its sender has not been heard
    before. None is 2.

file_format: 1
