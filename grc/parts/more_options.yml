-   id: options
    label: More Options
    category: Search
    dtype: string
    default: ''
    hide: part
