#include "devices/rfspace/serial_port.hpp"

#include "transport/base/errors.hpp"
#include "transport/base/log.hpp"
#include "transport/base/text.hpp"

namespace shortwave::rfspace {

Bytes SerialPort::parseLine(std::string_view line) {
    const std::string text = lowerCase(line);
    const auto words = splitWords(text, ", ");
    const std::uint64_t baud = words.empty() ? 9600 : parseUnsigned(words[0]).value_or(0);
    const std::string_view framing = words.size() > 1 ? words[1] : "8n1";
    const auto parity = framing.size() == 3 ? std::string_view("noe").find(framing[1]) : std::string_view::npos;
    if (words.size() > 2 || baud < 50 || baud > 1000000 || parity == std::string_view::npos || framing[0] != '8' ||
        (framing[2] != '1' && framing[2] != '2')) {
        throw std::invalid_argument(fmt::format(
            "'{}' is not valid: give a speed and a framing as in 9600,8N1, with parity N, O or E and 1 or 2 stop bits",
            line));
    }
    Bytes parameters{0x00, 0x02, 0x08, static_cast<Byte>(parity), static_cast<Byte>(framing[2] - '0'), 0x00};
    appendLittle(parameters, 4, baud);
    return parameters;
}

void SerialPort::open(Conversation& radio, const std::string& line) {
    const Bytes parameters = line.empty() && isOpen() ? parameters_ : parseLine(line);
    if (parameters == parameters_) return;
    if (!radio.set(Item::SerialOpen, parameters))
        throw Refused("the radio has no serial port, or not with these settings");
    parameters_ = parameters;
    radio.setStreaming(true);
}

void SerialPort::write(Conversation& radio, const std::string& line, ByteView bytes) {
    constexpr std::size_t longestPiece = 256;
    open(radio, line);
    for (std::size_t done = 0; done < bytes.size(); done += longestPiece) {
        const ByteView piece = bytes.subspan(done, std::min(longestPiece, bytes.size() - done));
        radio.tell(Type::Serial, {piece.begin(), piece.end()});
    }
}

Bytes SerialPort::read(Conversation& radio, const std::string& line) {
    open(radio, line);
    return std::exchange(received_, {});
}

void SerialPort::receive(ByteView bytes) {
    constexpr std::size_t mostUnread = 65536;
    if (received_.size() >= mostUnread) return;
    received_.insert(received_.end(), bytes.begin(), bytes.end());
    if (received_.size() >= mostUnread)
        log::warning("the serial port's buffer is full; what arrives is dropped until it is read");
}

void SerialPort::reopen(Conversation& radio) {
    if (!isOpen()) return;
    radio.set(Item::SerialOpen, parameters_);
    radio.setStreaming(true);
}

void SerialPort::close(Conversation& radio) {
    if (!std::exchange(parameters_, {}).empty()) radio.set(Item::SerialClose, {0});
}

}  // namespace shortwave::rfspace
