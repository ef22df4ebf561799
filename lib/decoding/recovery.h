// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/derived_code.h"

#include <cstdint>
#include <vector>

namespace gr::gcd {

//! Between the soft values of a derived code and those of its inner one.
class recovery
{
public:
    //! \p code must outlive this.
    recovery(const derived_code& code, const kernel_set& kernels, int positive_means);

    //! Copies add up, punctured bits are erasures and known ones certainties.
    void to_inner(const float* soft, float* inner) const;
    void to_outer(const float* inner, float* soft) const;
    //! Whether an inner codeword has the known bits' values.
    bool keeps_known_bits(const std::uint8_t* inner) const;

private:
    const derived_code& d_code;
    const frame_kernels& d_kernels;
    std::size_t d_inner_n;
    std::vector<float> d_signs; //!< -1 under the offset's ones
    //! Where each inner bit is sent, if the map only permutes them.
    std::vector<std::uint32_t> d_places;
    std::vector<std::uint8_t> d_known_bits;
    float d_certain_one;
};

} // namespace gr::gcd
