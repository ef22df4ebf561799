// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/compression.h"

#include "core/formats/byte_order.h"
#include "core/support/errors.h"

#include <gnuradio/gcd/limits.h>

#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <memory>

namespace gr::gcd {
namespace {

constexpr int with_gzip_header = 16 + MAX_WBITS;
constexpr int without_header = -MAX_WBITS;

//! Appends the first stream in \p packed to \p plain, and returns what follows it.
std::string_view
unpack(std::string& plain, std::string_view packed, int header, std::size_t room)
{
    z_stream stream{};
    if (inflateInit2(&stream, header) != Z_OK) {
        throw std::bad_alloc();
    }
    const std::unique_ptr<z_stream, decltype(&inflateEnd)> guard(&stream, inflateEnd);
    stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream.avail_in = static_cast<uInt>(packed.size());
    std::array<char, 1 << 14> piece{};
    for (int status = Z_OK; status != Z_STREAM_END;) {
        stream.next_out = reinterpret_cast<Bytef*>(piece.data());
        stream.avail_out = piece.size();
        status = inflate(&stream, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END) {
            refuse("its compressed data is {}",
                   status == Z_BUF_ERROR ? "cut short" : "damaged");
        }
        plain.append(piece.data(), piece.size() - stream.avail_out);
        if (plain.size() > room) {
            refuse("unpacked, it has more than the {} bytes that a code file may have",
                   limits::code_file_bytes);
        }
    }
    return packed.substr(packed.size() - stream.avail_in);
}

//! Reads the fields of a zip archive without leaving it.
struct zip_bytes {
    std::string_view all;

    std::string_view text(std::size_t at, std::size_t size) const
    {
        if (at > all.size() || size > all.size() - at) {
            refuse("the zip archive is cut short or damaged");
        }
        return all.substr(at, size);
    }

    std::size_t number(std::size_t at, std::size_t size) const
    {
        return read_unsigned(text(at, size), false);
    }
};

//! \p entry is where the member stands in the archive's directory.
std::string member_of(const zip_bytes& zip, std::size_t entry, std::size_t room)
{
    const std::size_t method = zip.number(entry + 10, 2);
    if ((zip.number(entry + 8, 2) & 1) != 0 || (method != 0 && method != Z_DEFLATED)) {
        refuse("the zip archive is encrypted, or not compressed with deflate; unpack it");
    }
    const std::size_t header = zip.number(entry + 42, 4);
    const std::string_view stored =
        zip.text(header + 30 + zip.number(header + 26, 2) + zip.number(header + 28, 2),
                 zip.number(entry + 20, 4));
    std::string content;
    if (method == 0) {
        content = stored.substr(0, room);
    } else {
        unpack(content, stored, without_header, room);
    }
    if (crc32(0,
              reinterpret_cast<const Bytef*>(content.data()),
              static_cast<uInt>(content.size())) != zip.number(entry + 16, 4)) {
        refuse("a member of the zip archive is damaged");
    }
    return content;
}

} // namespace

bool looks_like_gzip(std::string_view bytes) { return bytes.substr(0, 2) == "\x1F\x8B"; }

std::string read_gzip(std::string_view bytes)
{
    std::string plain;
    while (bytes.find_first_not_of('\0') != std::string_view::npos) {
        bytes = unpack(plain, bytes, with_gzip_header, limits::code_file_bytes);
    }
    return plain;
}

bool looks_like_zip(std::string_view bytes) { return bytes.substr(0, 4) == "PK\x03\x04"; }

std::map<std::string, std::string> read_zip(std::string_view bytes)
{
    const zip_bytes zip{ bytes };
    const std::size_t directory_end = bytes.rfind("PK\x05\x06");
    zip.text(directory_end, 22);
    std::map<std::string, std::string> members;
    std::size_t room = limits::code_file_bytes;
    std::size_t entry = zip.number(directory_end + 16, 4);
    for (std::size_t left = zip.number(directory_end + 10, 2); left > 0; --left) {
        const std::string name(zip.text(entry + 46, zip.number(entry + 28, 2)));
        room -= (members[name] = member_of(zip, entry, room)).size();
        entry += 46 + name.size() + zip.number(entry + 30, 2) + zip.number(entry + 32, 2);
    }
    return members;
}

} // namespace gr::gcd
