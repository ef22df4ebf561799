// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/linear_code.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::gcd {
namespace {

//! Up to here a syndrome search reaches any code's radius, which may exceed a BCH
//! bound's.
constexpr std::size_t few_checks = 32;

class polynomial_code : public linear_code
{
public:
    polynomial_code(std::size_t k, crc check, std::string spec, guarantee known)
        : d_k(k),
          d_check(std::move(check)),
          d_spec(std::move(spec)),
          d_known(std::move(known))
    {
    }

    std::size_t n() const override { return d_k + d_check.length(); }
    std::size_t k() const override { return d_k; }
    std::string spec() const override { return d_spec; }
    std::string crc_polynomial() const override { return d_check.to_string(); }

    void encode(const std::uint8_t* payload,
                std::size_t frames,
                std::uint8_t* codewords) const override
    {
        for (std::size_t frame = 0; frame < frames;
             ++frame, payload += d_k, codewords += n()) {
            std::transform(payload, payload + d_k, codewords, [](std::uint8_t bit) {
                return bit & 1U;
            });
            d_check.append(codewords, d_k);
        }
    }

    gf2_matrix generator() const override
    {
        check_linear_length(n());
        return null_space(parity_check()).rows;
    }

    reduced_matrix parity_check() const override
    {
        reduced_matrix checks{ d_check.checks(d_k),
                               std::vector<std::uint32_t>(d_check.length()) };
        std::iota(checks.pivots.begin(), checks.pivots.end(), d_k);
        return checks;
    }

    //! A long generator polynomial is most likely a BCH code's.
    guarantee promise() const override
    {
        if (d_known.bch || d_check.length() <= few_checks || !d_check.keeps_order()) {
            return d_known;
        }
        const std::optional<bch_design> found = recognise_bch(d_check, n());
        return found ? guarantee{ found->distance,
                                  checked(bch_decoder(*found, n())),
                                  nullptr,
                                  found }
                     : d_known;
    }

    gf2_matrix sums_at(const std::vector<std::size_t>& positions) const override
    {
        gf2_matrix sums(positions.size(), n());
        for (std::size_t row = 0; row < sums.rows(); ++row) {
            sums.flip(row, positions[row]);
        }
        return d_check.on_payload(std::move(sums));
    }

    void extract_payload(const std::uint64_t* word, std::uint8_t* payload) const override
    {
        unpack_bits(payload, word, d_k);
    }

private:
    //! The polynomial may have further factors, which a BCH decoder ignores.
    algebraic_decoder checked(algebraic_decoder inner) const
    {
        return [inner = std::move(inner), h = d_check.checks(d_k)](std::uint64_t* word) {
            bool valid = inner(word);
            for (std::size_t row = 0; valid && row < h.rows(); ++row) {
                valid = !dot(h.row(row), word, h.row_words());
            }
            return valid;
        };
    }

    std::size_t d_k;
    crc d_check;
    std::string d_spec;
    guarantee d_known;
};

} // namespace

linear_code::sptr linear_code::with_polynomial(std::size_t k,
                                               crc check,
                                               std::string spec,
                                               std::size_t distance)
{
    guarantee known{ distance };
    known.is_crc = true;
    return std::make_shared<polynomial_code>(
        k, std::move(check), std::move(spec), std::move(known));
}

linear_code::sptr
linear_code::with_bch(std::size_t k, const bch_design& design, std::string spec)
{
    const crc check(design.generator);
    return std::make_shared<polynomial_code>(
        k,
        check,
        std::move(spec),
        guarantee{
            design.distance, bch_decoder(design, k + check.length()), nullptr, design });
}

} // namespace gr::gcd
