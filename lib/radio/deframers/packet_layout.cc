// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/deframers/packet_layout.h"

#include "core/codes/crc.h"
#include "core/codes/whitening.h"
#include "core/support/errors.h"
#include "core/support/text_values.h"
#include "radio/deframers/sender_memory.h"

namespace gr::gcd {

packet_format packet_format::preset(const std::string& name)
{
    packet_format format;
    if (name == "cc11xx" || name == "si446x") {
        format.sync_word = name == "cc11xx" ? "0xD391" : "0x2DD4";
        format.whitening = name;
    } else if (name != "none") {
        refuse("preset is {} but must be cc11xx, si446x or none", quote(name));
    }
    return format;
}

namespace radio {
namespace {

//! In bytes before the CRC.
constexpr std::size_t longest_packet = 8000;
//! In bits.
constexpr std::size_t longest_length_field = 16;

void check_length_field(const packet_format& format)
{
    const bit_span field = format.length_field;
    if (field.count < 1 || field.count > longest_length_field ||
        field.first > 8 * format.length_max ||
        field.first + field.count > 8 * format.length_max) {
        refuse("length_field is {} bits from bit {} but must be 1 to {} bits within {} "
               "bytes; or give a fixed length",
               field.count,
               field.first,
               longest_length_field,
               format.length_max);
    }
}

std::string crc_with_order(const packet_format& format)
{
    const bool names_order = format.crc.find("bit_order") != std::string::npos;
    return format.crc + (format.lsb_first || names_order ? "" : ",bit_order=msb_first");
}

} // namespace

packet_layout::packet_layout(const packet_format& given) : format(given)
{
    if (given.sync_word.empty()) {
        refuse("a sync_word is needed, such as 0x2DD4, or a preset");
    }
    sync = parse_bit_string("sync_word", given.sync_word);
    if (sync.size() < 8 || sync.size() > 64) {
        refuse("sync_word has {} bits but must have 8 to 64", sync.size());
    }
    sync_errors = given.sync_errors.value_or(sync.size() / 8);
    if (sync_errors > sync.size() / 4) {
        refuse("sync_errors is {} but must be at most {}, a quarter of the sync word",
               sync_errors,
               sync.size() / 4);
    }
    const bool is_fixed = given.length > 0;
    format.length_max = is_fixed ? given.length : given.length_max;
    if (format.length_max < 1 || format.length_max > longest_packet) {
        refuse("{} is {} but must be from 1 to {} bytes",
               is_fixed ? "length" : "length_max",
               format.length_max,
               longest_packet);
    }
    if (is_fixed) {
        format.length_field = {};
    } else {
        check_length_field(format);
    }
    check_sender(format.sender, format.length_max);
    header_bytes = (format.length_field.first + format.length_field.count + 7) / 8;
    uncovered_bytes = format.crc_covers_length ? 0 : header_bytes;

    check = crc::parse(crc_with_order(format));
    refuse_if_ambiguous(given.crc, check);
    crc_bits = check.length();
    if (crc_bits < 8 || crc_bits > 64 || (given.crc_swapped && crc_bits % 8 != 0)) {
        refuse("the CRC {} has {} bits but must have 8 to 64, and whole bytes if swapped",
               quote(given.crc),
               crc_bits);
    }
    code_for(uncovered_bytes + 1); // so that whatever else is wrong is refused now
    const std::size_t bits = 8 * format.length_max + crc_bits;
    const std::string& name = given.whitening;
    whitening = name.empty() || name == "off" || name == "none"
                    ? std::vector<std::uint8_t>(bits)
                    : whitening_sequence(name, bits);
}

std::optional<std::size_t> packet_layout::length_for(std::uint64_t field) const
{
    const std::int64_t rest = static_cast<std::int64_t>(field) + format.length_adjust;
    const std::size_t length = header_bytes + rest;
    if (rest < 0 || length <= uncovered_bytes || length > format.length_max) {
        return std::nullopt;
    }
    return length;
}

code::sptr packet_layout::code_for(std::size_t length) const
{
    const std::size_t k = 8 * (length - uncovered_bytes);
    return code::make(
        fmt::format("crc:{},{},poly={}", k + crc_bits, k, crc_with_order(format)));
}

std::vector<std::uint64_t> packet_layout::columns_for(std::size_t length) const
{
    const gf2_matrix rows = check.checks(8 * (length - uncovered_bytes));
    std::vector<std::uint64_t> columns(rows.columns());
    for (std::size_t row = 0; row < rows.rows(); ++row) {
        for_each_one(rows.row(row), rows.row_words(), [&](std::size_t column) {
            columns[column] |= std::uint64_t{ 1 } << row;
        });
    }
    return columns;
}

void packet_layout::append_crc(std::uint8_t* bits, std::size_t length) const
{
    const std::size_t k = 8 * (length - uncovered_bytes);
    const std::vector<std::uint8_t> constant = check.constant(k);
    std::uint8_t* const covered = bits + 8 * uncovered_bytes;
    check.append(covered, k);
    for (std::size_t at = 0; at < crc_bits; ++at) {
        covered[k + at] ^= constant[at];
    }
}

bool packet_layout::passes_crc(const std::uint8_t* bits, std::size_t length) const
{
    std::vector<std::uint8_t> expected(bits, bits + 8 * length + crc_bits);
    append_crc(expected.data(), length);
    return std::equal(expected.begin(), expected.end(), bits);
}

} // namespace radio
} // namespace gr::gcd
