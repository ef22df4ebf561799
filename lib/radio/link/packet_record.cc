// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/packet_record.h"

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <numeric>

namespace gr::gcd::radio {
namespace {

constexpr std::uint8_t record_version = 1;
// Where each field starts, before stuffing. The CRC follows the packet.
constexpr std::size_t position_at = 1;
constexpr std::size_t session_at = 5;
constexpr std::size_t number_at = 9;
constexpr std::size_t packet_at = 13;
constexpr std::size_t crc_bytes = 4;

//! The most bytes between two of the stuffing's counts.
constexpr std::ptrdiff_t longest_run = 254;
constexpr std::size_t longest_plain = packet_at + largest_packet + crc_bytes;
constexpr std::size_t longest_stuffed = longest_plain + longest_plain / longest_run + 1;

using boost::endian::load_big_u32;
using boost::endian::store_big_u32;

std::uint32_t crc_before_end(const std::vector<std::uint8_t>& plain)
{
    boost::crc_32_type crc;
    crc.process_bytes(plain.data(), plain.size() - crc_bytes);
    return crc.checksum();
}

/*!
 * Its own inverse. No two records have the same position, so idle fill and packets of
 * equal bytes vary too, which a modem's loops and a blind frame sync need.
 */
void scramble(std::vector<std::uint8_t>& plain)
{
    std::uint32_t state = load_big_u32(&plain[position_at]);
    for (auto byte = plain.begin() + session_at; byte != plain.end(); ++byte) {
        state = 1664525 * state + 1013904223; // the generator of Numerical Recipes
        *byte ^= state >> 24;
    }
}

//! Consistent overhead byte stuffing (COBS): each run without a zero follows its count.
void stuff(const std::vector<std::uint8_t>& plain, std::vector<std::uint8_t>& stream)
{
    for (auto run = plain.begin();;) {
        const auto end =
            std::find(run, run + std::min(longest_run, plain.end() - run), 0);
        stream.push_back(end - run + 1);
        stream.insert(stream.end(), run, end);
        if (end == plain.end()) {
            return;
        }
        run = end - run == longest_run ? end : end + 1;
    }
}

bool unstuff(const std::vector<std::uint8_t>& stuffed, std::vector<std::uint8_t>& plain)
{
    plain.clear();
    for (auto count = stuffed.begin(); count != stuffed.end(); count += *count) {
        if (*count > stuffed.end() - count) {
            return false;
        }
        plain.insert(plain.end(), count + 1, count + *count);
        if (*count <= longest_run && count + *count != stuffed.end()) {
            plain.push_back(0);
        }
    }
    return true;
}

} // namespace

void append_record(const packet_record& record, std::vector<std::uint8_t>& stream)
{
    std::vector<std::uint8_t> plain(packet_at + record.size + crc_bytes);
    plain[0] = record_version;
    store_big_u32(&plain[position_at], record.position);
    store_big_u32(&plain[session_at], record.session);
    store_big_u32(&plain[number_at], record.number);
    std::copy_n(record.packet, record.size, &plain[packet_at]);
    store_big_u32(&plain[packet_at + record.size], crc_before_end(plain));
    scramble(plain);
    // With one zero for two records, losing its frame would cost a record that is whole.
    stream.push_back(0);
    stuff(plain, stream);
    stream.push_back(0);
}

record_finder::record_finder(std::size_t frame_bits, handler found)
    : d_found(std::move(found))
{
    const auto step = static_cast<unsigned>(std::gcd<std::size_t>(frame_bits, 8));
    for (unsigned late_bits = 0; late_bits < 8; late_bits += step) {
        d_readings.push_back({ late_bits, {} });
    }
}

void record_finder::feed(const std::uint8_t* bytes, std::size_t count)
{
    for (std::size_t at = 0; at < count; ++at) {
        d_latest_bytes = d_latest_bytes << 8 | bytes[at];
        ++d_fed;
        for (reading& each : d_readings) {
            const auto byte = static_cast<std::uint8_t>(d_latest_bytes >> each.late_bits);
            if (byte == 0) {
                end_record(each);
                each.stuffed.clear();
            } else if (each.stuffed.size() <= longest_stuffed) {
                each.stuffed.push_back(byte);
            }
        }
    }
}

void record_finder::end_record(const reading& ended)
{
    if (!unstuff(ended.stuffed, d_plain) || d_plain.size() < packet_at + crc_bytes ||
        d_plain.size() > longest_plain || d_plain[0] != record_version) {
        return;
    }
    scramble(d_plain);
    const std::size_t size = d_plain.size() - packet_at - crc_bytes;
    if (crc_before_end(d_plain) == load_big_u32(&d_plain[packet_at + size])) {
        d_fed_at_record = d_fed;
        d_found({ load_big_u32(&d_plain[position_at]),
                  load_big_u32(&d_plain[session_at]),
                  load_big_u32(&d_plain[number_at]),
                  &d_plain[packet_at],
                  size },
                8 * (d_fed - ended.stuffed.size() - 2) - ended.late_bits);
    }
}

} // namespace gr::gcd::radio
