// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/crc.h"

#include "core/support/errors.h"

#include <algorithm>

namespace gr::gcd {
crc::crc(const std::vector<std::uint8_t>& terms)
    : d_length(terms.size() - 1),
      d_taps(words_for(d_length)),
      d_init(d_taps),
      d_xorout(d_taps)
{
    pack_bits(d_taps.data(), terms.data() + 1, d_length);
}

bool crc::has_term(std::size_t degree) const
{
    return degree == d_length || get_bit(d_taps.data(), d_length - 1 - degree);
}

void crc::shift_in(remainder& value, bool bit) const
{
    const std::uint64_t feedback =
        0 - ((value[0] & 1U) ^ static_cast<std::uint64_t>(bit));
    for (std::size_t word = 0; word < value.size(); ++word) {
        const std::uint64_t carry = word + 1 < value.size() ? value[word + 1] << 63 : 0;
        value[word] = (value[word] >> 1 | carry) ^ (d_taps[word] & feedback);
    }
}

crc::remainder crc::times(const remainder& a, const remainder& b) const
{
    remainder product(a.size());
    for (std::size_t bit = 0; bit < d_length; ++bit) {
        shift_in(product, false);
        if (get_bit(b.data(), bit)) {
            xor_words(product.data(), a.data(), a.size());
        }
    }
    return product;
}

void crc::append(std::uint8_t* bits, std::size_t k) const
{
    if (d_taps.size() == 1) { // the usual case stays in a register
        std::uint64_t value = 0;
        for (std::size_t index = 0; index < k; ++index) {
            value =
                value >> 1 ^ (d_taps[0] & (0 - ((value ^ bits[place_of(index)]) & 1U)));
        }
        for (std::size_t index = 0; index < d_length; ++index) {
            bits[k + place_of(index)] = (value >> index) & 1U;
        }
        return;
    }
    remainder value(d_taps.size());
    for (std::size_t index = 0; d_length > 0 && index < k; ++index) {
        shift_in(value, (bits[place_of(index)] & 1U) != 0);
    }
    for (std::size_t index = 0; index < d_length; ++index) {
        bits[k + place_of(index)] =
            static_cast<std::uint8_t>(get_bit(value.data(), index));
    }
}

gf2_matrix crc::checks(std::size_t k) const
{
    gf2_matrix rows(d_length, k + d_length);
    remainder column(d_taps.size());
    for (std::size_t index = k; d_length > 0 && index-- > 0;) {
        shift_in(column, index + 1 == k);
        for_each_one(column.data(), column.size(), [&](std::size_t check) {
            rows.flip(place_of(check), place_of(index));
        });
    }
    for (std::size_t check = 0; check < d_length; ++check) {
        rows.flip(check, k + check);
    }
    return rows;
}

gf2_matrix crc::on_payload(gf2_matrix sums) const
{
    const std::size_t k = sums.columns() - d_length;
    const gf2_matrix rows = checks(k);
    gf2_matrix result(sums.rows(), k);
    for (std::size_t row = 0; row < sums.rows(); ++row) {
        for (std::size_t check = 0; check < d_length; ++check) {
            if (sums.get(row, k + check)) {
                xor_words(sums.row(row), rows.row(check), rows.row_words());
            }
        }
        std::copy_n(sums.row(row), result.row_words(), result.row(row));
    }
    return result;
}

std::vector<std::uint8_t> crc::constant(std::size_t k) const
{
    if (d_reverses_bytes && (k % 8 != 0 || d_length % 8 != 0)) {
        refuse("bit_order=msb_first needs whole bytes, but there are {} payload and {} "
               "CRC bits",
               k,
               d_length);
    }
    remainder value = d_xorout;
    if (count_ones(d_init.data(), d_init.size()) > 0) {
        // init * x^k, by squaring
        remainder power(d_taps.size());
        flip_bit(power.data(), d_length - 1);
        for (int bit = 63 - __builtin_clzll(k); bit >= 0; --bit) {
            power = times(power, power);
            if (((k >> bit) & 1U) != 0) {
                shift_in(power, false);
            }
        }
        xor_words(value.data(), times(power, d_init).data(), value.size());
    }
    std::vector<std::uint8_t> bits(d_length);
    for (std::size_t index = 0; index < d_length; ++index) {
        bits[place_of(index)] = static_cast<std::uint8_t>(get_bit(value.data(), index));
    }
    return bits;
}

} // namespace gr::gcd
