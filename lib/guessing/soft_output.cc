// SPDX-License-Identifier: GPL-3.0-or-later
#include "guessing/soft_output.h"

#include "guessing/truncation.h"
#include "kernels/packed_bits.h"

#include <algorithm>

namespace gr::gcd {

void bit_posteriors::start(double mass, const float* weights, const std::uint64_t* hard)
{
    // The floor keeps an LLR finite where every candidate agrees.
    constexpr double least_mass = 1e-30;
    for (std::size_t position = 0; 2 * position < d_mass.size(); ++position) {
        const double wrong = error_probability(weights[position]);
        const auto decided = static_cast<std::size_t>(get_bit(hard, position));
        d_mass[2 * position + decided] = std::max(mass * (1 - wrong), least_mass);
        d_mass[2 * position + 1 - decided] = std::max(mass * wrong, least_mass);
    }
}

void bit_posteriors::add(const std::uint64_t* codeword, double mass)
{
    for (std::size_t position = 0; 2 * position < d_mass.size(); ++position) {
        d_mass[2 * position + static_cast<std::size_t>(get_bit(codeword, position))] +=
            mass;
    }
}

void bit_posteriors::write(float* llrs, int positive_means) const
{
    for (std::size_t position = 0; 2 * position < d_mass.size(); ++position) {
        llrs[position] =
            static_cast<float>(std::log(d_mass[2 * position + positive_means] /
                                        d_mass[2 * position + 1 - positive_means]));
    }
}

} // namespace gr::gcd
