"""A result's messages as a customer reads them: every finding, and no advice on operating Striation."""

import re

from analyses.forms.wording import with_titles
from analyses.procedures.procedure import Procedure

# What stands in quotes is a user's own text, and ends no sentence.
_SENTENCE = re.compile(r"(?:“[^”]*”|.)+?(?:\. |$)", re.DOTALL)
_QUOTED = re.compile(r"“[^”]*”")
_ASIDE = re.compile(
    r"(?:, (?:and |or lower )?the option \w+(?: sets it)?"
    r"|: (?:correct|enter|give each|import|mark) [^.“”]*)(?=\. ?$)"
    r"| \(mu_gamma, sigma_gamma\)"
)
_FOR_THE_OPERATOR = re.compile(
    r"^(?:Choose|Count|Enter|Exclude|Give|Restore|Run the|Set|Upload) "
    # A sentence with "If" names a doubt, which the customer must have too.
    r"|^(?!If ).*\b[Tt]he (?:options? \w|method probit|model [a-z]+_[a-z]|mapping\b)"
)


def for_a_customer(text: str, procedure: Procedure) -> str:
    """The first sentence is the finding, and always stays. So does advice on testing and on design."""
    sentences = [_ASIDE.sub("", one) for one in _SENTENCE.findall(text)]
    kept = [one for one in sentences[1:] if not _FOR_THE_OPERATOR.search(_QUOTED.sub("", one))]
    return with_titles("".join([*sentences[:1], *kept]).strip(), procedure)
