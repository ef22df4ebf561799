-   id: sync_word
    label: Sync Word
    dtype: string
    default: ''
    hide: ${ 'none' if sync_word else 'part' }
-   id: frames_per_word
    label: Frames per Word
    dtype: int
    default: '1'
    hide: ${ 'none' if sync_word or frames_per_word != 1 else 'part' }
