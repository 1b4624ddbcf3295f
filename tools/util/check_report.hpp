#pragma once

#include <map>
#include <string>
#include <vector>

namespace shortwave::util {

enum class Verdict { Pass, Fail, CouldNotTell };

struct Finding {
    std::string name;
    Verdict verdict;
    std::string detail;
    std::string advice{};
};

struct CheckReport {
    std::map<std::string, std::string> system;
    std::map<std::string, std::string> radio;
    std::vector<Finding> findings;
    // The driver's warnings and errors.
    std::vector<std::string> messages;

    [[nodiscard]] bool failed() const;
    [[nodiscard]] std::string asJson() const;
    // The text is these, and a line for each finding between them.
    [[nodiscard]] std::string heading() const;
    [[nodiscard]] std::string ending() const;
};

std::string asText(const Finding& finding);

}  // namespace shortwave::util
