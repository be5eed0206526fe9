"""The account of a stock's records: each is used, or counted under the reason that it is not."""

from otolith.warehouse.inputs.accounting.accounts import Account, accounts
from otolith.warehouse.inputs.accounting.listing import left_out

__all__ = ["Account", "accounts", "left_out"]
