id: gcd_file_receiver
label: GCD File Receiver
category: '[GCD]/Radio Link'
flags: [python]

parameters:
-   id: path
    label: File
    dtype: file_save
    default: ''

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: out
    optional: true

templates:
    imports: from gnuradio.gcd import link as gcd_link
    make: gcd_link.file_receiver(${path})

documentation: |-
    Collects the frames of GCD Burst Receiver. Once all have arrived and the file's digest
    is right, and never before, it writes the file and sends it on as a PDU. If the
    flowgraph stops first, it logs the missing frames.

    File: may be left empty.

file_format: 1
