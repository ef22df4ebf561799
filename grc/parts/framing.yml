-   id: sync_tag
    label: Sync Tag
    category: Framing
    dtype: string
    default: 'off'
    hide: ${ 'part' if sync_tag in ('', 'off') else 'none' }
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
    default: 'off'
    hide: ${ 'part' if length_tag in ('', 'off') else 'none' }
-   id: any_length
    label: Any Length
    category: Framing
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if any_length else 'part' }
