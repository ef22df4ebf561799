-   id: repair
    label: Repair
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: min_evidence
    label: Min Evidence
    category: Acceptance
    @words min_evidence
    default: 'auto'
    hide: part
-   id: new_sender_margin
    label: New Sender Margin
    category: Acceptance
    @words new_sender_margin
    default: 'auto'
    hide: part
