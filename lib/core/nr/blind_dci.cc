// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/nr/blind_dci.h"

#include <algorithm>
#include <utility>

namespace gr::gcd::nr {

std::uint32_t dci_crc(const std::uint8_t* payload, std::size_t payload_bits)
{
    static const crc check = crc::parse("crc24c");
    const std::size_t covered = check.length() + std::max(payload_bits, shortest_dci);
    std::vector<std::uint8_t> bits(covered + check.length());
    std::copy_n(payload, payload_bits, std::fill_n(bits.begin(), check.length(), 1));
    check.append(bits.data(), covered);
    std::uint32_t value = 0;
    for (std::size_t bit = covered; bit < bits.size(); ++bit) {
        value = value << 1 | bits[bit];
    }
    return value;
}

blind_dci_code::blind_dci_code(code::sptr unmasked, code::sptr open)
    : d_unmasked(std::move(unmasked)), d_open(std::move(open))
{
}

flat_code blind_dci_code::composed() const
{
    flat_code flat = flatten(d_open);
    flat.rnti_of = [k = k()](const std::uint8_t* bits) {
        std::uint32_t received = 0;
        for (std::size_t bit = k; bit < k + rnti_bits; ++bit) {
            received = received << 1 | bits[bit];
        }
        return static_cast<std::int32_t>((received ^ dci_crc(bits, k)) & 0xffffU);
    };
    return flat;
}

} // namespace gr::gcd::nr
