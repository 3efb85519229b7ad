from .command import problem as problem
from .command import run as run
from .instance import Instance as Instance
from .reading import read_instance as read_instance
from .result import Result as Result
from .route_files import read_routes as read_routes
from .scorer import Score as Score
from .scorer import Scorer as Scorer
