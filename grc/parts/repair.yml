-   id: repair
    label: Repair
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: min_evidence
    label: Min Evidence
    dtype: raw
    default: 'None'
    hide: part
-   id: new_sender_margin
    label: New Sender Margin
    dtype: raw
    default: 'None'
    hide: part
