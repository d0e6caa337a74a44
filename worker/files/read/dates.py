"""Infers from all the dates of a file whether the day, the month or the year comes first."""

from worker.util.times import DateOrder, infer_date_order, possible_years

MIXED_ORDERS = "some dates have the day first and some the month, so those before may have been misread"
YEAR_FIRST = "the dates seem to have the year first, and were not read so: give --date-order ymd"


class DateOrderDetector:
    """Collects the orders that a file's dates prove. For example, 25/01/2026 proves that the day is first."""

    def __init__(self) -> None:
        self.orders: set[DateOrder] = set()
        self._firsts: set[str] = set()
        self._lasts: set[str] = set()

    def add(self, written: object) -> bool:
        """Records a date. Returns True if it is the first that contradicts an earlier one."""
        if ends := possible_years(written):
            self._firsts.add(ends[0])
            self._lasts.add(ends[1])
        if (order := infer_date_order(written)) is None or order in self.orders:
            return False
        self.orders.add(order)
        return len(self.orders) > 1

    @property
    def suggests_year_first(self) -> bool:
        """Returns whether dates such as 26/01/05 seem to start with the year: days vary more than years do."""
        return len(self._lasts) > 2 * len(self._firsts) and max(self._lasts) <= "31" and min(self._firsts) > "12"
