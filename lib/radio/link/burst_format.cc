// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/burst_format.h"

#include <openssl/evp.h>

#include <memory>
#include <numeric>
#include <stdexcept>
#include <string_view>

namespace gr::gcd::radio {
namespace {

constexpr double roll_off = 0.35;
constexpr double pi = two_pi / 2;

//! A fixed random sequence: SHAKE-128 of \p text, highest bit first, with a 1 as -1.
std::vector<float> shake_signs(std::string_view text, std::size_t count)
{
    std::vector<std::uint8_t> bytes((count + 7) / 8);
    const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> hash(EVP_MD_CTX_new(),
                                                                       EVP_MD_CTX_free);
    if (EVP_DigestInit_ex(hash.get(), EVP_shake128(), nullptr) != 1 ||
        EVP_DigestUpdate(hash.get(), text.data(), text.size()) != 1 ||
        EVP_DigestFinalXOF(hash.get(), bytes.data(), bytes.size()) != 1) {
        throw std::runtime_error("the link needs SHAKE-128, which this OpenSSL refuses");
    }
    std::vector<float> signs(count);
    for (std::size_t at = 0; at < count; ++at) {
        signs[at] = (bytes[at / 8] << at % 8 & 0x80) != 0 ? -1 : 1;
    }
    return signs;
}

double root_raised_cosine(double symbols)
{
    const double t = symbols + 1e-7; // off the formula's removable poles
    return (std::sin(pi * t * (1 - roll_off)) +
            4 * roll_off * t * std::cos(pi * t * (1 + roll_off))) /
           (pi * t * (1 - 16 * roll_off * roll_off * t * t));
}

} // namespace

std::vector<float> pulse(std::size_t half_width, double delay)
{
    std::vector<float> taps(2 * half_width + 1);
    for (std::size_t at = 0; at < taps.size(); ++at) {
        taps[at] = static_cast<float>(root_raised_cosine(
            (static_cast<double>(at) - static_cast<double>(half_width) - delay) /
            burst_format::step));
    }
    const float norm =
        std::sqrt(std::inner_product(taps.begin(), taps.end(), taps.begin(), 0.0F));
    for (float& tap : taps) {
        tap /= norm;
    }
    return taps;
}

burst_format::burst_format(std::size_t bits, std::size_t bits_in_a_symbol)
    : code_bits(bits), bits_per_symbol(bits_in_a_symbol)
{
    for (std::size_t symbol = 0; symbol * bits_per_symbol < code_bits; ++symbol) {
        data_at.push_back(preamble + symbol + symbol / data_per_pilot);
    }
    known = shake_signs("gr-gcd link known", data_at.back() + 1 + postamble);
    for (const std::size_t place : data_at) {
        known[place] = 0;
    }
    whitening = shake_signs("gr-gcd link whitening", data_at.size() * bits_per_symbol);
}

void burst_format::modulate(const std::uint8_t* codeword, samples& out) const
{
    const auto level = [&](std::size_t bit) {
        return bit < code_bits && codeword[bit] == 0 ? -whitening[bit] : whitening[bit];
    };
    samples symbols(known.begin(), known.end());
    for (std::size_t index = 0; index < data_at.size(); ++index) {
        symbols[data_at[index]] =
            bits_per_symbol == 1
                ? sample(level(index))
                : sample(level(2 * index), level(2 * index + 1)) * std::sqrt(0.5F);
    }
    // Unit symbols and a unit pulse give an rms of 1/2, which keeps the peaks below 1.
    static const std::vector<float> shape = pulse(pulse_half_width);
    out.assign(step * (length() + gap), 0);
    for (std::size_t index = 0; index < symbols.size(); ++index) {
        const sample symbol = symbols[index];
        sample* const first = &out[step * index];
        for (std::size_t tap = 0; tap <= 2 * pulse_half_width; ++tap) {
            first[tap] += symbol * shape[tap];
        }
    }
}

} // namespace gr::gcd::radio
