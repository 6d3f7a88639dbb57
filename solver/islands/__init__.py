"""The plane (ψ, ψ') at a well: the sets U⁺ and U⁻, the islands where they meet, and their strips."""
