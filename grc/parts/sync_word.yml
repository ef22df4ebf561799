-   id: sync_word
    label: Sync Word
    dtype: string
    default: 'off'
    hide: ${ 'part' if sync_word in ('', 'off') else 'none' }
-   id: frames_per_word
    label: Frames per Word
    dtype: int
    default: '1'
    hide: ${ 'part' if sync_word in ('', 'off') and frames_per_word == 1 else 'none' }
