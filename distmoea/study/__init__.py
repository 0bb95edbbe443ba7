"""Private. From a job file to the runs that it asks for."""
