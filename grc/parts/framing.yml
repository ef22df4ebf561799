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
