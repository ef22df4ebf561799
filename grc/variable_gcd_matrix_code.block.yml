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

value: ${ gcd.code(kind + ':' + path) }

templates:
    imports: from gnuradio import gcd
    var_make: self.${id} = ${id} = gcd.code('${kind}:' + ${path})

documentation: |-
    A linear code from a file, for encoders and decoders to refer to by this block's ID.

    The file may be an alist, rows of 0 and 1, NumPy .npy or MATLAB .mat, with one column
    per code bit. Redundant rows are fine. A relative path is taken from the folder that the
    flowgraph runs in.

file_format: 1
