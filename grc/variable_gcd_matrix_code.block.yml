id: variable_gcd_matrix_code
label: GCD Matrix Code
category: '[GCD]/Codes'
flags: [show_id, python]

parameters:
-   id: kind
    label: Matrix
    dtype: enum
    default: 'h'
    options: ['h', 'g']
    option_labels: ['Parity check (H)', 'Generator (G)']
-   id: path
    label: File
    dtype: file_open
    default: ''
-   id: payload
    label: Payload Positions
    dtype: string
    default: 'default'
    options: ['default', 'first', 'last']
    option_labels: ['auto', 'first', 'last']
    hide: part

value: ${ gcd_companion.matrix_value(locals()) }

templates:
    imports: |-
        from gnuradio import gcd
        from gnuradio.gcd import companion as gcd_companion
    var_make: >-
        self.${id} = ${id} = gcd.derived_code('${kind}:' + gcd_companion.find_file(${path}),
        payload=${payload})

documentation: |-
    A linear code from a file, for encoders and decoders to refer to by this block's ID.

    The file may be an alist, rows of 0 and 1, CSV, a quasi-cyclic base matrix, Matrix
    Market, NumPy .npy or .npz, or MATLAB .mat, also gzipped, with one column per code bit.
    Redundant rows are fine. A relative path is taken from the folder that the flowgraph
    runs in, or else from the one that holds it.

    Payload Positions: where the payload stands in the codeword: first, last, or positions
    such as 0-3/8. By default G decides, or the shape of H.

file_format: 1
