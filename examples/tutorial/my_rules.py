from seatproof.methods import Pick, QuotaMethod, register_method

excess = Pick("smallest", only_rounded=True)
register_method(QuotaMethod(name="draft", rounding="nearest", missing=Pick("largest"), excess=excess))

missing = Pick("largest", only_rounded=True)
register_method(QuotaMethod(name="repaired", rounding="nearest", missing=missing, excess=excess))
