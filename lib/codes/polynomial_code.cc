// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/linear_code.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::gcd {
namespace {

//! Up to here a syndrome search reaches any code's radius, which may exceed a BCH
//! bound's.
constexpr std::size_t few_checks = 32;

//! How many powers of alpha in a row, from the first, are roots of the polynomial.
std::size_t consecutive_roots(const crc& check, const galois_field& field)
{
    for (std::size_t root = 1; root < field.order(); ++root) {
        galois_field::element value = 0;
        for (std::size_t degree = 0; degree <= check.length(); ++degree) {
            value ^=
                check.has_term(degree) ? field.power(root * degree % field.order()) : 0;
        }
        if (value != 0) {
            return root - 1;
        }
    }
    return field.order() - 1;
}

class polynomial_code : public linear_code
{
public:
    polynomial_code(std::size_t k, crc check, std::string spec, std::size_t distance)
        : d_k(k), d_check(std::move(check)), d_spec(std::move(spec)), d_distance(distance)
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
        for (std::size_t m = 2;
             m <= 12 && d_check.length() > few_checks && d_check.keeps_order();
             ++m) {
            if (n() >> m == 0) {
                const galois_field field(m);
                if (const std::size_t roots = consecutive_roots(d_check, field);
                    roots > 2) {
                    return { roots + 1, as_bch(field, roots + 1) };
                }
            }
        }
        return { d_distance };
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
    algebraic_decoder as_bch(const galois_field& field, std::size_t distance) const
    {
        std::vector<std::uint32_t> sent(n());
        std::iota(sent.begin(), sent.end(), field.order() - n());
        // The polynomial may have further factors, which a BCH decoder ignores.
        return [inner = restricted(
                    bch_decoder(field, distance), field.order(), std::move(sent), {}),
                h = d_check.checks(d_k)](std::uint64_t* word) {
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
    std::size_t d_distance;
};

} // namespace

linear_code::sptr linear_code::with_polynomial(std::size_t k,
                                               crc check,
                                               std::string spec,
                                               std::size_t distance)
{
    return std::make_shared<polynomial_code>(
        k, std::move(check), std::move(spec), distance);
}

} // namespace gr::gcd
