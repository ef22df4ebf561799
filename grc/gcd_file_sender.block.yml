id: gcd_file_sender
label: GCD File Sender
category: '[GCD]/Radio Link'
flags: [python]

parameters:
-   id: kind
    label: Send
    dtype: enum
    default: 'file'
    options: ['file', 'text']
    option_labels: ['A file', 'A text']
-   id: path
    label: File
    dtype: file_open
    default: ''
    hide: ${ 'none' if kind == 'file' else 'all' }
-   id: text
    label: Text
    dtype: string
    default: 'Hello'
    hide: ${ 'none' if kind == 'text' else 'all' }
-   id: repeat
    label: Repeat
    dtype: int
    default: '1'
-   id: code
    label: Code
    dtype: raw
    default: 'gcd_link.DEFAULT_CODE'
    hide: part
# Unlike an assertion, this shows why GRC marks the block. It must come last.
-   id: check
    label: Settings
    hide: all
    dtype: ${ __import__('gnuradio.gcd.companion').gcd.companion.check_link(globals()) }

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ repeat >= 0 }
- ${ kind == 'text' or len(path) > 0 }

templates:
    imports: from gnuradio.gcd import link as gcd_link
    make: >-
        gcd_link.file_sender(${ path if kind == 'file' else '(' + text + ').encode()' },
        ${code}, ${repeat})

documentation: |-
    Cuts a file or a text into numbered frames for GCD Burst Transmitter.

    Repeat: how often to send it; 0 is for ever. The receiver fills its gaps from later
    rounds.

    Code: a code variable's ID, the same in every block of the link. It needs a CRC of at
    least 11 bits, and whole bytes of payload.

file_format: 1
