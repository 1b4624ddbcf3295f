#!/usr/bin/python3
"""Reads a device for ever. Each second of samples it prints the strongest frequency, and the breaks so far."""

import sys

import numpy
import SoapySDR
from SoapySDR import SOAPY_SDR_CF32, SOAPY_SDR_OVERFLOW, SOAPY_SDR_RX

RATE = 12000
radio = SoapySDR.Device(sys.argv[1])
radio.setSampleRate(SOAPY_SDR_RX, 0, RATE)
radio.setFrequency(SOAPY_SDR_RX, 0, float(sys.argv[2]))
stream = radio.setupStream(SOAPY_SDR_RX, SOAPY_SDR_CF32, [0], {"buffer_ms": "20000"})
radio.activateStream(stream)
second = numpy.zeros(RATE, numpy.complex64)
breaks = 0
while True:
    filled = 0
    while filled < RATE:
        result = radio.readStream(stream, [second[filled:]], RATE - filled, timeoutUs=500000)
        breaks += result.ret == SOAPY_SDR_OVERFLOW
        filled += max(result.ret, 0)
    power = numpy.abs(numpy.fft.fft(second)) ** 2
    pure = "pure" if power.max() > 0.99 * power.sum() else "broken"
    print(f"{power.argmax()} Hz {pure}, {breaks} overflows, {radio.readSensor('lost_samples')} lost", flush=True)
