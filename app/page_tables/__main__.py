"""Makes a table for a notebook that has its own `app` or `components`, and so cannot import the pages.

The file that is named holds the pickled arguments of `page_table`, and is given its table or its error.
"""

import pickle
import sys
from pathlib import Path

from services.engines.errors import OpilioError
from services.runtime.libraries import prepare_libraries

if __name__ == "__main__":
    prepare_libraries()
    from app.page_tables.tables import page_table

    exchange = Path(sys.argv[1])
    try:
        exchange.write_bytes(pickle.dumps(page_table(**pickle.loads(exchange.read_bytes()))))
    except OpilioError as error:
        exchange.write_bytes(pickle.dumps(error))
