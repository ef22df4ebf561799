// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace gr::gcd {

inline std::uint64_t read_unsigned(std::string_view bytes, bool big_endian)
{
    std::uint64_t value = 0;
    for (std::size_t byte = 0; byte < bytes.size(); ++byte) {
        value = value << 8 | static_cast<unsigned char>(
                                 bytes[big_endian ? byte : bytes.size() - 1 - byte]);
    }
    return value;
}

//! The kind is NumPy's: f, i, or any other for unsigned.
struct element_type {
    bool big_endian;
    char kind;
    std::size_t size;

    double read(const void* elements, std::size_t index) const
    {
        const std::uint64_t bits = read_unsigned(
            { static_cast<const char*>(elements) + index * size, size }, big_endian);
        if (kind == 'f' && size == 4) {
            float value = 0;
            std::memcpy(&value, &bits, sizeof value);
            return value;
        }
        if (kind == 'f') {
            double value = 0;
            std::memcpy(&value, &bits, sizeof value);
            return value;
        }
        const std::size_t spare = 64 - 8 * size;
        return kind == 'i' ? static_cast<double>(
                                 static_cast<std::int64_t>(bits << spare) >> spare)
                           : static_cast<double>(bits);
    }
};

} // namespace gr::gcd
