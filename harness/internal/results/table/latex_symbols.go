package table

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/rangetable"
)

// symbol returns the LaTeX for a character, if it is in the fonts that come with LaTeX.
func symbol(r rune) (g glyph, known bool) {
	if g, ok := literals[r]; ok {
		return g, true
	}
	if command, ok := greek[r]; ok {
		return glyph{"$" + command + "$", greekWidth(r)}, true
	}
	if command, ok := signs[r]; ok {
		return glyph{"${" + command + "}$", 1.15}, true
	}
	if latin, ok := greekLikeLatin[r]; ok {
		r = latin
	}
	return glyph{string(r), asciiWidth(r)}, ' ' <= r && r <= '~'
}

func asciiWidth(r rune) float64 {
	for _, class := range asciiWidths {
		if strings.ContainsRune(class.characters, r) {
			return class.width
		}
	}
	return 0.79
}

var asciiWidths = []struct {
	characters string
	width      float64
}{
	{"il.,:;!'", 0.28}, {"fj -", space.width}, {"Irst()", 0.4}, {"cez", 0.45}, {"0123456789ago/?", 0.5},
	{"bdhknpquvxyJS", 0.56}, {"m", 0.84}, {"MW", 1.03},
}

func greekWidth(r rune) float64 {
	if unicode.IsUpper(r) {
		return 0.84
	}
	return 0.7
}

// literals has TeX's special characters, and the letters and marks that have commands of their own.
var literals = map[rune]glyph{
	'\\': {`\textbackslash{}`, 0.5}, '{': {`\{`, 0.5}, '}': {`\}`, 0.5}, '$': {`\$`, 0.5}, '&': {`\&`, 0.78},
	'#': {`\#`, 0.84}, '%': {`\%`, 0.84}, '_': {`\_`, 0.78}, '~': {`\textasciitilde{}`, 0.62},
	'^': {`\textasciicircum{}`, 0.62}, '<': {`\textless{}`, 0.78}, '>': {`\textgreater{}`, 0.78}, '|': {`\textbar{}`, 0.28},
	'"': {`\texttt{\symbol{34}}`, 0.53}, '`': {"\\`{}", 0.5},
	// The end of the line above would take a bare bracket or star for its argument.
	'[': {"{[}", 0.28}, ']': {"{]}", 0.28}, '*': {"{*}", 0.5},

	'\u00a0': {"~", space.width}, '–': {"--{}", 0.5}, '—': {"---{}", 1}, '‐': {"-{}", 0.34}, '…': {`\dots{}`, 1.4},
	'‘': {"{`}", 0.28}, '’': {"{'}", 0.28}, '“': {"{``}", 0.5}, '”': {"{''}", 0.5}, '⁄': {"/", 0.5},
	'¡': {`\textexclamdown{}`, 0.28}, '¿': {`\textquestiondown{}`, 0.5}, '§': {`\S{}`, 0.5}, '¶': {`\P{}`, 0.62},
	'†': {`$^\dagger$`, 0.5}, '‡': {`$^\ddagger$`, 0.5}, '°': {`$^\circ$`, 0.5}, '′': {`$'$`, 0.35},
	'£': {`\pounds{}`, 0.78}, '€': {`\texteuro{}`, 0.78}, '©': {`\textcopyright{}`, 1.15}, '®': {`\textregistered{}`, 1.15},

	'ß': {`\ss{}`, 0.5}, 'æ': {`\ae{}`, 0.73}, 'Æ': {`\AE{}`, 0.91}, 'œ': {`\oe{}`, 0.78}, 'Œ': {`\OE{}`, 1.02},
	'ø': {`\o{}`, 0.5}, 'Ø': {`\O{}`, 0.78}, 'ł': {`\l{}`, 0.34}, 'Ł': {`\L{}`, 0.69}, 'ı': {`\i{}`, 0.28},
	'đ': {inT1(`\dj`), 0.56}, 'Đ': {inT1(`\DJ`), 0.78}, 'ð': {inT1(`\dh`), 0.56}, 'Ð': {inT1(`\DH`), 0.78},
	'þ': {inT1(`\th`), 0.56}, 'Þ': {inT1(`\TH`), 0.78}, '«': {inT1("<<"), 0.56}, '»': {inT1(">>"), 0.56},
}

// inT1 sets what LaTeX's default encoding lacks.
func inT1(source string) string { return `{\fontencoding{T1}\selectfont` + source + "}" }

var greek = map[rune]string{
	'α': `\alpha`, 'β': `\beta`, 'γ': `\gamma`, 'δ': `\delta`, 'ε': `\varepsilon`, 'ϵ': `\epsilon`, 'ζ': `\zeta`,
	'η': `\eta`, 'θ': `\theta`, 'ϑ': `\vartheta`, 'ι': `\iota`, 'κ': `\kappa`, 'λ': `\lambda`, 'μ': `\mu`, 'ν': `\nu`,
	'ξ': `\xi`, 'ο': "o", 'π': `\pi`, 'ϖ': `\varpi`, 'ρ': `\rho`, 'ϱ': `\varrho`, 'σ': `\sigma`, 'ς': `\varsigma`,
	'τ': `\tau`, 'υ': `\upsilon`, 'φ': `\varphi`, 'ϕ': `\phi`, 'χ': `\chi`, 'ψ': `\psi`, 'ω': `\omega`,
	'Γ': `\Gamma`, 'Δ': `\Delta`, 'Θ': `\Theta`, 'Λ': `\Lambda`, 'Ξ': `\Xi`, 'Π': `\Pi`, 'Σ': `\Sigma`,
	'Υ': `\Upsilon`, 'Φ': `\Phi`, 'Ψ': `\Psi`, 'Ω': `\Omega`,
}

var greekLikeLatin = map[rune]rune{
	'Α': 'A', 'Β': 'B', 'Ε': 'E', 'Ζ': 'Z', 'Η': 'H', 'Ι': 'I', 'Κ': 'K', 'Μ': 'M', 'Ν': 'N', 'Ο': 'O', 'Ρ': 'P',
	'Τ': 'T', 'Χ': 'X',
}

var signs = map[rune]string{
	'−': "-", '±': `\pm`, '∓': `\mp`, '×': `\times`, '÷': `\div`, '·': `\cdot`, '⋅': `\cdot`, '∘': `\circ`,
	'•': `\bullet`, '∗': `\ast`, '⋆': `\star`, '⊗': `\otimes`, '⊕': `\oplus`, '⊙': `\odot`, '√': `\surd`,
	'≤': `\leq`, '≥': `\geq`, '≠': `\neq`, '≈': `\approx`, '≃': `\simeq`, '≅': `\cong`, '∼': `\sim`, '≡': `\equiv`,
	'≪': `\ll`, '≫': `\gg`, '∝': `\propto`, '⊥': `\perp`, '⊤': `\top`, '∥': `\parallel`, '‖': `\|`, '∣': `\mid`,
	'∈': `\in`, '∉': `\notin`, '⊂': `\subset`, '⊃': `\supset`, '⊆': `\subseteq`, '⊇': `\supseteq`, '∪': `\cup`,
	'∩': `\cap`, '∅': `\emptyset`, '∀': `\forall`, '∃': `\exists`, '¬': `\neg`, '∧': `\wedge`, '∨': `\vee`,
	'→': `\rightarrow`, '←': `\leftarrow`, '↔': `\leftrightarrow`, '↑': `\uparrow`, '↓': `\downarrow`,
	'⇒': `\Rightarrow`, '⇐': `\Leftarrow`, '⇔': `\Leftrightarrow`, '↦': `\mapsto`,
	'∞': `\infty`, '∂': `\partial`, '∇': `\nabla`, '∆': `\Delta`, '∑': `\sum`, '∏': `\prod`, '∫': `\int`,
	'⟨': `\langle`, '⟩': `\rangle`, '⌊': `\lfloor`, '⌋': `\rfloor`, '⌈': `\lceil`, '⌉': `\rceil`,
	'ℓ': `\ell`, 'ℏ': `\hbar`, 'ℜ': `\Re`, 'ℑ': `\Im`, 'ℋ': `\mathcal{H}`, 'ℒ': `\mathcal{L}`, '𝒪': `\mathcal{O}`,
	'ℝ': `\mathbf{R}`, 'ℂ': `\mathbf{C}`, 'ℕ': `\mathbf{N}`, 'ℤ': `\mathbf{Z}`, 'ℚ': `\mathbf{Q}`, 'ℙ': `\mathbf{P}`,
}

// An accent has a format for a letter of text, and a command for a formula. Either may be missing.
type accent struct{ text, math string }

var accents = map[rune]accent{
	'\u0300': {"\\`{%s}", `\grave`}, '\u0301': {`\'{%s}`, `\acute`}, '\u0302': {`\^{%s}`, `\hat`},
	'\u0303': {`\~{%s}`, `\tilde`}, '\u0304': {`\={%s}`, `\bar`}, '\u0306': {`\u{%s}`, `\breve`},
	'\u0307': {`\.{%s}`, `\dot`}, '\u0308': {`\"{%s}`, `\ddot`}, '\u030a': {`\r{%s}`, `\mathring`},
	'\u030b': {`\H{%s}`, ""}, '\u030c': {`\v{%s}`, `\check`}, '\u0323': {`\d{%s}`, ""},
	'\u0326': {`\textcommabelow{%s}`, ""}, '\u0327': {`\c{%s}`, ""}, '\u0328': {inT1(`\k{%s}`), ""},
	'\u0331': {`\b{%s}`, ""}, '\u20d7': {`$\vec{\mbox{%s}}$`, `\vec`},
}

var (
	superscripts = rangetable.New([]rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂᵝᵞᵟᵠᵡᶿ")...)
	subscripts   = rangetable.New([]rune("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨᵩᵪ")...)
)
