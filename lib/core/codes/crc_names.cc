// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/codes/crc_names.h"

#include <boost/algorithm/string/case_conv.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace gr::gcd {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 18> aliases{ {
    { "crc-8", "crc-8/smbus" },
    { "crc-8/maxim", "crc-8/maxim-dow" },
    { "crc-16", "crc-16/arc" },
    { "crc-16/buypass", "crc-16/umts" },
    { "crc-16/ccitt-false", "crc-16/ibm-3740" },
    { "crc-16/autosar", "crc-16/ibm-3740" },
    { "crc-16/ccitt", "crc-16/kermit" },
    { "crc-16/aug-ccitt", "crc-16/spi-fujitsu" },
    { "crc-16/x-25", "crc-16/ibm-sdlc" },
    { "crc-16/iso-hdlc", "crc-16/ibm-sdlc" },
    { "x-25", "crc-16/ibm-sdlc" },
    { "kermit", "crc-16/kermit" },
    { "xmodem", "crc-16/xmodem" },
    { "modbus", "crc-16/modbus" },
    { "crc-24", "crc-24/openpgp" },
    { "crc-32", "crc-32/iso-hdlc" },
    { "crc-32c", "crc-32/iscsi" },
    { "crc-32/posix", "crc-32/cksum" },
} };

//! People write CRC-16/X-25, crc16/x25 and CRC_16_X_25.
std::string letters_and_digits(std::string_view name)
{
    std::string rest(name);
    rest.erase(std::remove_if(
                   rest.begin(),
                   rest.end(),
                   [](char each) { return each == '-' || each == '_' || each == '/'; }),
               rest.end());
    return rest;
}

} // namespace

const std::vector<named_crc>& named_polynomials()
{
    static const std::vector<named_crc> all{
        // TS 38.212, 5.1
        { "crc6", "0x61" },
        { "crc11", "0xE21" },
        { "crc16", "0x11021" },
        { "crc24a", "0x1864CFB" },
        { "crc24b", "0x1800063" },
        { "crc24c", "0x1B2B117" },
        // In general use
        { "crc8", "0x107" },
        { "crc8-lte", "0x19B" },
        { "crc16-ccitt", "0x11021" },
        { "crc16-ibm", "0x18005" },
        { "crc32", "0x104C11DB7" },
        { "crc32c", "0x11EDC6F41" },
    };
    return all;
}

const std::vector<named_crc>& catalogued_crcs()
{
    static const std::vector<named_crc> all{
        { "crc-5/usb", "0x25", "0x1F", true, "0x1F" },
        { "crc-7/mmc", "0x89", "0", false, "0" },
        { "crc-8/autosar", "0x12F", "0xFF", false, "0xFF" },
        { "crc-8/bluetooth", "0x1A7", "0", true, "0" },
        { "crc-8/dvb-s2", "0x1D5", "0", false, "0" },
        { "crc-8/lte", "0x19B", "0", false, "0" },
        { "crc-8/maxim-dow", "0x131", "0", true, "0" },
        { "crc-8/nrsc-5", "0x131", "0xFF", false, "0" },
        { "crc-8/rohc", "0x107", "0xFF", true, "0" },
        { "crc-8/sae-j1850", "0x11D", "0xFF", false, "0xFF" },
        { "crc-8/smbus", "0x107", "0", false, "0" },
        { "crc-15/can", "0xC599", "0", false, "0" },
        { "crc-16/arc", "0x18005", "0", true, "0" },
        { "crc-16/cms", "0x18005", "0xFFFF", false, "0" },
        { "crc-16/dnp", "0x13D65", "0", true, "0xFFFF" },
        { "crc-16/en-13757", "0x13D65", "0", false, "0xFFFF" },
        { "crc-16/genibus", "0x11021", "0xFFFF", false, "0xFFFF" },
        { "crc-16/gsm", "0x11021", "0", false, "0xFFFF" },
        { "crc-16/ibm-3740", "0x11021", "0xFFFF", false, "0" },
        { "crc-16/ibm-sdlc", "0x11021", "0xFFFF", true, "0xFFFF" },
        { "crc-16/kermit", "0x11021", "0", true, "0" },
        { "crc-16/m17", "0x15935", "0xFFFF", false, "0" },
        { "crc-16/mcrf4xx", "0x11021", "0xFFFF", true, "0" },
        { "crc-16/modbus", "0x18005", "0xFFFF", true, "0" },
        { "crc-16/spi-fujitsu", "0x11021", "0x1D0F", false, "0" },
        { "crc-16/umts", "0x18005", "0", false, "0" },
        { "crc-16/usb", "0x18005", "0xFFFF", true, "0xFFFF" },
        { "crc-16/xmodem", "0x11021", "0", false, "0" },
        { "crc-24/ble", "0x100065B", "0x555555", true, "0" },
        { "crc-24/lte-a", "0x1864CFB", "0", false, "0" },
        { "crc-24/lte-b", "0x1800063", "0", false, "0" },
        { "crc-24/openpgp", "0x1864CFB", "0xB704CE", false, "0" },
        { "crc-32/bzip2", "0x104C11DB7", "0xFFFFFFFF", false, "0xFFFFFFFF" },
        { "crc-32/cksum", "0x104C11DB7", "0", false, "0xFFFFFFFF" },
        { "crc-32/iscsi", "0x11EDC6F41", "0xFFFFFFFF", true, "0xFFFFFFFF" },
        { "crc-32/iso-hdlc", "0x104C11DB7", "0xFFFFFFFF", true, "0xFFFFFFFF" },
        { "crc-32/jamcrc", "0x104C11DB7", "0xFFFFFFFF", true, "0" },
        { "crc-32/mpeg-2", "0x104C11DB7", "0xFFFFFFFF", false, "0" },
        { "crc-64/ecma-182", "0x142F0E1EBA9EA3693", "0", false, "0" },
        { "crc-64/xz",
          "0x142F0E1EBA9EA3693",
          "0xFFFFFFFFFFFFFFFF",
          true,
          "0xFFFFFFFFFFFFFFFF" },
    };
    return all;
}

std::optional<named_crc> find_crc(std::string_view name)
{
    const std::string lower = boost::to_lower_copy(std::string(name));
    for (const named_crc& each : named_polynomials()) {
        if (each.name == lower) {
            return each;
        }
    }
    std::string wanted = letters_and_digits(lower);
    // "crc_32" might mean crc32 or CRC-32, so those aliases must be spelt exactly.
    const bool is_doubtful = std::any_of(
        named_polynomials().begin(),
        named_polynomials().end(),
        [&](const named_crc& each) { return letters_and_digits(each.name) == wanted; });
    for (const auto& [alias, meaning] : aliases) {
        if (is_doubtful ? alias == lower : letters_and_digits(alias) == wanted) {
            wanted = letters_and_digits(meaning);
            break;
        }
    }
    for (const named_crc& each : catalogued_crcs()) {
        if (letters_and_digits(each.name) == wanted) {
            return each;
        }
    }
    return std::nullopt;
}

std::vector<std::string> names_of(const std::vector<named_crc>& crcs)
{
    std::vector<std::string> names;
    names.reserve(crcs.size());
    for (const named_crc& each : crcs) {
        names.emplace_back(each.name);
    }
    return names;
}

} // namespace gr::gcd
