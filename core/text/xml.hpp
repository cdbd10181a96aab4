// XML as a stream of events, through Expat.
#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct XML_ParserStruct;

namespace nowait {

/// A start tag. Here and in `XmlEvents`, names come without the prefix of their namespace.
struct XmlTag {
    std::string_view name;
    /// Names and values in turn, up to a null pointer.
    const char** attributes;

    /// Empty if the tag has no such attribute.
    [[nodiscard]] std::string_view operator[](std::string_view attribute) const;
};

/// Each may throw, and all but the first may be left out.
struct XmlEvents {
    std::function<void(const XmlTag&)> open;
    std::function<void(std::string_view name)> close;
    /// The text between two tags may come in several pieces.
    std::function<void(std::string_view)> text;
};

/// Throws InputError, with the bare cause, for XML that is not well-formed, is nested very deeply, or has a
/// document type, whose entities could multiply its size.
class XmlParser {
public:
    explicit XmlParser(XmlEvents events);
    XmlParser(const XmlParser&) = delete;
    XmlParser& operator=(const XmlParser&) = delete;

    /// Takes the next piece of the document. An empty one ends it.
    void feed(std::string_view piece);

private:
    template <typename Work>
    static void guarded(void* parser, const Work& work);

    XmlEvents events_;
    std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> expat_;
    std::exception_ptr failure_;
    int depth_ = 0;
    /// The bytes fed since the last event.
    std::size_t pending_ = 0;
};

}  // namespace nowait
