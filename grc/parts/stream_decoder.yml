-   id: input
    label: Input
    dtype: enum
    default: 'float'
    options: ['float', 'int8', 'bits', 'packed']
    option_labels: ['Soft (float)', 'Soft (int8)', 'Hard bits', 'Hard bits, packed']
    option_attributes:
        item: [float, byte, byte, byte]
    hide: ${ 'part' if input == 'float' else 'none' }
-   id: packed
    label: Output
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Bits', 'Packed bytes']
-   id: tags
    label: Tag Frames
    category: Tags
    @words tags
    default: 'auto'
    options: ['auto', 'False', 'True']
    option_labels: ['Auto', 'No', 'Yes']
    hide: part
@include framing
-   id: on_fail
    label: If Not OK
    category: Acceptance
    dtype: enum
    default: 'auto'
    options: ['auto', 'pass', 'drop']
    option_labels: ['Auto', 'Pass on', 'Drop']
    hide: ${ 'part' if on_fail == 'auto' else 'none' }
-   id: tag_keys
    label: Only These Tags
    category: Tags
    dtype: raw
    default: '[]'
    hide: ${ 'part' if tags else 'all' }
-   id: threads
    label: Threads
    dtype: int
    default: '1'
    hide: part
