id: gcd_mib_reader
label: GCD 5G MIB Reader
category: '[GCD]/Packets'
flags: [python]

parameters:
-   id: cell_id
    label: Cell ID
    dtype: int
    default: '0'
-   id: l_max
    label: SS Blocks (L max)
    dtype: int
    default: '8'
    options: ['4', '8', '64']

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: out
    optional: true

asserts:
- ${ 0 <= cell_id <= 1007 }
- ${ l_max in (4, 8, 64) }

templates:
    imports: from gnuradio.gcd import nr as gcd_nr
    make: gcd_nr.mib_reader(${cell_id}, ${l_max})

documentation: |-
    Takes the 32 bits that GCD PDU Decoder gives for the code nr-bch, undoes their
    scrambling and interleaving, and adds the MIB's fields to the metadata. PDUs that failed
    their CRC are dropped.

    Cell ID: the physical cell identity from PSS and SSS.

file_format: 1
