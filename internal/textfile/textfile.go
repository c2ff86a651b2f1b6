// Package textfile turns the bytes of a file, as people save it, into text.
// Its result is always valid UTF-8, with no byte-order mark and "\n" line ends.
package textfile

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrBinary is the error for bytes that are text in no known encoding.
var ErrBinary = errors.New("this is not a text file")

// Decode reads UTF-8, UTF-16, UTF-32 with a byte-order mark, or else Windows-1252.
func Decode(data []byte) (string, error) {
	if from := detect(data); from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", ErrBinary
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", ErrBinary
	}
	const byteOrderMark, dosEndOfFile = "\uFEFF", "\x1a"
	text := strings.TrimSuffix(strings.TrimLeft(string(data), byteOrderMark), dosEndOfFile)
	if strings.Contains(text, "\r") {
		// A file converted to CRLF twice has "\r\r\n".
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, nil
}

// detect returns the encoding of data, or nil for valid UTF-8.
func detect(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), mostlyZero(data, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), mostlyZero(data, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data):
		return nil
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8
	}
	return charmap.Windows1252
}

// mostlyZero reports whether most of the first byte pairs have a zero at that
// position, as ASCII characters do in UTF-16.
func mostlyZero(data []byte, position int) bool {
	pairs, zeros := min(len(data)/2, 512), 0
	for i := range pairs {
		if data[2*i+position] == 0 {
			zeros++
		}
	}
	return len(data)%2 == 0 && 2*zeros > pairs
}
