// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace gr::gcd {

//! TS 38.212, Table 5.3.1.2-1: bit indices, least reliable first.
extern const std::array<std::uint16_t, 1024> nr_reliability_sequence;

/*!
 * The positions of u, least reliable first. \p construction is 5g, ga (Gaussian
 * approximation), bec (Bhattacharyya bound) or rm (row weight, then as ga). \p es_n0 is
 * the linear signal-to-noise ratio to design for.
 */
std::vector<std::uint32_t>
reliability_order(std::string_view construction, std::size_t length, double es_n0 = 1);

/*!
 * By the Gaussian approximation, the mean LLR of each position of u, from those of the
 * code bits: 0 for a punctured bit and infinite for a shortened one.
 */
std::vector<double> mean_llrs_of_u(std::vector<double> means);

//! The Es/N0 at which \p rate is BPSK's cut-off rate: near where such codes work.
double cutoff_es_n0(double rate);

} // namespace gr::gcd
