"""Tow-to-port: tugs fetch a turbine, the port's crane does its heavy jobs, and tugs bring it home.

One job leads the visit, and its `leg` says where the turbine is. Its `planned` is when the crane will be done. All
of the visit's jobs are `working` from disconnection to reconnection, so the turbine is stopped and doesn't fail.
"""
