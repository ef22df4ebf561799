-   id: sync_tag
    label: Sync Tag
    category: Framing
    dtype: string
    default: ''
    hide: ${ 'none' if sync_tag else 'part' }
-   id: frames_per_tag
    label: Frames per Tag
    category: Framing
    @words frames_per_tag
    default: 'off'
    hide: ${ 'part' if frames_per_tag in (0, 'off') else 'none' }
-   id: length_tag
    label: Length Tag
    category: Framing
    dtype: string
    default: ''
    hide: ${ 'none' if length_tag else 'part' }
-   id: any_length
    label: Any Length
    category: Framing
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if any_length else 'part' }
