"""The time-dependent equation iΨ_t = −Ψ_xx + UΨ + g|Ψ|²Ψ + q|Ψ|⁴Ψ, started near a soliton."""
