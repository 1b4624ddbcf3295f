#pragma once

#include "devices/rfspace/conversation.hpp"

namespace shortwave::rfspace {

// The radio's RS232 port, opened when first used.
class SerialPort {
public:
    // Speed and framing, as in "9600,8N1", as the parameters that open the port. Throws std::invalid_argument.
    static Bytes parseLine(std::string_view line);

    void write(Conversation& radio, const std::string& line, ByteView bytes);
    Bytes read(Conversation& radio, const std::string& line);
    void receive(ByteView bytes);
    // After a new connection.
    void reopen(Conversation& radio);
    void close(Conversation& radio);
    [[nodiscard]] bool isOpen() const { return !parameters_.empty(); }

private:
    void open(Conversation& radio, const std::string& line);

    Bytes parameters_;
    Bytes received_;
};

}  // namespace shortwave::rfspace
