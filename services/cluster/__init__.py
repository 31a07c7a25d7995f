"""What lets several machines act as one server: the cache, rooms and jobs in Redis, and Celery's workers.

Results and work travel as pickles, so Redis must be reachable by Opilio's own processes alone.
"""
