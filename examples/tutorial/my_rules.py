from seatproof.methods import Pick, QuotaMethod, register_method

# Round to nearest; then one seat each to the largest states, or from the smallest that were rounded up.
draft = QuotaMethod(
    name="draft", rounding="nearest", missing=Pick("largest"), excess=Pick("smallest", only_rounded=True)
)
register_method(draft)

# The repair: a missing seat goes only to a state that was rounded down.
repaired = QuotaMethod(
    name="repaired", rounding="nearest", missing=Pick("largest", only_rounded=True), excess=draft.excess
)
register_method(repaired)
