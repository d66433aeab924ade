from seatproof.methods import divisor_method, register_method

register_method(divisor_method("k + 2/5", name="own"))
